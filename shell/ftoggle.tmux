# ftoggle: a floating terminal on one key.
%if "#{||:#{m:[012].*,#{version}},#{||:#{m:3.[012],#{version}},#{m:3.[012][a-z],#{version}}}}"
bind-key -n @KEY@ display-message "ftoggle needs tmux 3.3 or later, and this is #{version}"
%else
bind-key -n @KEY@ run-shell -bC '@POPUP@'
%endif
