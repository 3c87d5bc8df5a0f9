/** A setting of the page, such as its theme. Without storage it lasts until the next reload. */
export function preference(name: string, value?: string): string | undefined {
  try {
    if (value !== undefined) localStorage.setItem(`sumcarry.${name}`, value);
    return localStorage.getItem(`sumcarry.${name}`) ?? undefined;
  } catch {
    return value;
  }
}
