/** A name of the agency's in a locale. */
export function localName(name: string, _locale: string): string {
  return name
}
