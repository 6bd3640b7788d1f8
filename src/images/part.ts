/** What the server uses of this folder. It is a part of the build by itself, loaded at the first image. */

export { Graphics } from './graphics';
export { PicturePainter } from './out/picture-painter';
