export function foldCase(text: string): string {
  return text.toLowerCase().toUpperCase();
}
