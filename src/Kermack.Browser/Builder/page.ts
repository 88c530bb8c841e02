/** The server's index.html, made to load its files from the version's folder and to use the engine there. */
export function sitePage(html: string, version: string, files: string[]): string {
  // A static page cannot have a secret nonce. This one allows only the editor's style sheet, and no script.
  // The page's own script is unpacked into a blob.
  const policy = `default-src 'none'; script-src 'self' blob:; style-src 'self' 'nonce-${version}'; font-src 'self'; `
    + "img-src 'self' data:; connect-src 'self'; base-uri 'none'; form-action 'none'";
  const tags = [
    `<meta http-equiv="Content-Security-Policy" content="${policy}">`,
    '<meta name="referrer" content="no-referrer">',
    `<meta name="kermack-site" content="${version}">`,
  ];
  const charset = '<meta charset="utf-8">';
  if (!html.includes(charset)) throw new Error(`index.html lacks ${charset}, after which the site's tags go.`);
  return html
    .replace(charset, [charset, ...tags].join("\n  "))
    .replaceAll("{nonce}", version)
    .replace(/\b(href|src)="([^"]+)"/g, (whole, key: string, file: string) => (files.includes(file) ? `${key}="${version}/${file}"` : whole));
}
