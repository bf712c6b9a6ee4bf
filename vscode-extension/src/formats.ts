// Tells the models of other tools from files that only have the same ending.

const HEAD = 1 << 16;

/** The name of the outermost element, which may follow a declaration, comments and a document type. */
function rootElement(text: string): string | undefined {
  const markup = /<!--[\s\S]*?(?:-->|$)|<([\p{L}_][^\s/>]*)/gu;
  for (const [, name] of text.slice(0, HEAD).matchAll(markup)) {
    if (name) {
      return name;
    }
  }
  return undefined;
}

/** The name of a file's format, if it is another tool's model. `text` is called only where the ending leaves doubt. */
export function foreignFormat(path: string, text: () => string): string | undefined {
  switch (/\.(\w+)$/.exec(path)?.[1]?.toLowerCase()) {
    case 'xml':
      return ['opsa-mef', 'open-psa'].includes(rootElement(text()) ?? '') ? 'Open-PSA' : undefined;
    case 'ftp':
      return /^[ \t]*ENDTREE[ \t\r]*$/im.test(text()) ? 'FTAP' : undefined;
    case 'mard':
      return 'MAR-D';
    case 'ftl':
      // FreeMarker and Fluent have this ending too.
      return /^[^,=<#\n]+,[^=\n]+\s*=\s*\n(?:\*.*\n)*\S+[ \t]+(AND|OR|NAND|NOR|TRAN|\d+\/\d+)\b/im.test(text().slice(0, HEAD)) ? 'MAR-D' : undefined;
    default:
      return undefined;
  }
}
