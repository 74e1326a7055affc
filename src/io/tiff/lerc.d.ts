declare module 'lerc' {
  const lerc: {
    decode(
      block: ArrayBufferLike,
      options: { returnPixelInterleavedDims: boolean },
    ): { width: number; pixels: (Float32Array | Float64Array | Int32Array)[]; mask?: Uint8Array | null };
  };
  export default lerc;
}
