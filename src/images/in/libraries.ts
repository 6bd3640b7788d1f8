export { decode as decodeJpeg } from 'jpeg-js';
export { PNG } from 'pngjs';
