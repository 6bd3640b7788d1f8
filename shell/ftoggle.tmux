# ftoggle: a floating terminal on one key.
%if "#{||:#{m:[012].*,#{version}},#{||:#{m:3.[012],#{version}},#{m:3.[012][a-z],#{version}}}}"
bind-key -n @KEY@ display-message "ftoggle needs tmux 3.3 or later, and this is #{version}"
%else
# tmux queues a popup behind the one that is up, so keys that come in one read first agree on what to show.
bind-key -n @KEY@ set-option -sF @ftoggle-next '#{?#{==:#{@ftoggle-next},@NAME@},,@NAME@}' \; run-shell -bC 'if-shell -F "##{==:##{@ftoggle-next},@NAME@}" { set-option -su @ftoggle-next ; @POPUP@ }'
%endif
