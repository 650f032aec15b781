/** The modules of browser/, joined into one script. page-script.mjs makes it, for the build and for the tests. */
export declare const SCRIPT: string;
