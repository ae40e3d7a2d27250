// This module makes a webview's page from the server's report.

import { escapeHtml } from "./text";

export interface Additions {
  /** Only elements that carry it may run or apply. */
  nonce: string;
  script: string;
  style: string;
}

export function securePage(report: string, { nonce, script, style }: Additions): string {
  const policy = [
    "default-src 'none'",
    "base-uri 'none'",
    "form-action 'none'",
    `style-src 'nonce-${nonce}'`,
    `script-src 'nonce-${nonce}'`,
  ].join("; ");
  const meta = `<meta http-equiv="Content-Security-Policy" content="${policy}">`;
  const assets =
    `<link rel="stylesheet" nonce="${nonce}" href="${escapeHtml(style)}">` +
    `<script defer nonce="${nonce}" src="${escapeHtml(script)}"></script>`;
  return report
    .replace("<head>", `<head>${meta}`)
    .replace("<style>", `<style nonce="${nonce}">`)
    .replace("</head>", () => `${assets}</head>`);
}

/** This page stands in for a report that cannot be made. */
export function notice(message: string): string {
  return `<!DOCTYPE html><html lang="en"><head></head><body><p>No report: ${escapeHtml(message)}</p></body></html>`;
}
