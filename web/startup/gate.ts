/** Imported first, it keeps a script from starting in a browser that `check.ts` has turned away. */

export {};

if (document.documentElement.hasAttribute('data-unfit')) throw new Error('unfit browser');
