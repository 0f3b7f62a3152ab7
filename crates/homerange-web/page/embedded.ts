// The files that the build has put into the page, compressed and in Base64.

import { byId } from "./dom";

export async function embedded(id: string): Promise<ArrayBuffer> {
  const text = atob(byId(id, HTMLScriptElement).text);
  const packed = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) packed[index] = text.charCodeAt(index);
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).arrayBuffer();
}
