/** Shell text that waits until a test has made `file`. */
export const waitFor = (file: string) => `until [ -e ${file} ]; do sleep .05; done`;
