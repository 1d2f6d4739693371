/** The stretchers that a deck or the strokes can use. */
export const MODES = ["auto", "repitch", "ring", "wsola", "psola", "beats", "vocoder"];
