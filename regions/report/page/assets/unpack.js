// The data that regions/report/page/packing.py packed.

async function unpack(name) {
  const text = atob(byId(`packed-${name}`).textContent);
  const zipped = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) zipped[k] = text.charCodeAt(k);
  const stream = new Blob([zipped]).stream().pipeThrough(new DecompressionStream("deflate"));
  const buffer = await new Response(stream).arrayBuffer();
  const length = new DataView(buffer).getUint32(0, true);
  const planes = new Uint8Array(buffer, 4 + length);
  const json = new TextDecoder().decode(new Uint8Array(buffer, 4, length));
  return JSON.parse(json, (_, value) => (value?.packed ? unpackArray(planes, ...value.packed) : value));
}

function unpackArray(planes, start, count, width) {
  const bytes = new Uint8Array(count * width);
  for (let plane = 0; plane < width; plane++) {
    for (let k = 0, from = start + plane * count; k < count; k++) bytes[k * width + plane] = planes[from + k];
  }
  if (width === 8) return new Float64Array(bytes.buffer);
  const numbers = new Int32Array(bytes.buffer);
  for (let k = 0, total = 0; k < count; k++) numbers[k] = total += (numbers[k] >>> 1) ^ -(numbers[k] & 1);
  return numbers;
}
