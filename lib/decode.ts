/** Bytes to text, whichever way an editor or a spreadsheet saved them. */

/** Text, and the encoding that it was read in. */
export interface Decoded {
  text: string;
  encoding: string;
}

/** UTF-16 shows in its byte-order mark or, without one, in the zero half of each Latin letter. */
function wideEncoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const head = bytes.subarray(0, 4096), zeros = [0, 0];
  head.forEach((byte, i) => zeros[i % 2] += Number(byte === 0));
  if (Math.max(...zeros) <= head.length / 4) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

/** Decodes UTF-8 or UTF-16, with or without a byte-order mark, and else Windows-1252. */
export function decodeText(bytes: Uint8Array): Decoded {
  const encoding = wideEncoding(bytes) ?? "utf-8";
  try {
    return {
      text: new TextDecoder(encoding, { fatal: encoding === "utf-8" }).decode(bytes),
      encoding,
    };
  } catch {
    return { text: new TextDecoder("windows-1252").decode(bytes), encoding: "windows-1252" };
  }
}
