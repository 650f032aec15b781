// What the style sheet and the script must agree on.

/** In pixels. */
export const ROW_HEIGHT = 22;

/** The hues that neighbouring fields take in turn. Red and amber are kept for the failure and for unread input. */
export const HUES: readonly number[] = [212, 150, 275, 185, 318, 100];
