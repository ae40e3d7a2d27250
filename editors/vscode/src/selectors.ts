// This module tells which documents get which of the server's features.

import * as vscode from "vscode";
import * as lsp from "vscode-languageclient/node";

import { type Format, formatOf, FORMATS, globOf } from "./language";

export const ATTACH_SETTING = "cfg-lsp.attachToOtherLanguages";

type Filter = { scheme: string } & ({ language: string } | { pattern: string });

const WRITABLE = FORMATS.filter(({ isWritable }) => isWritable);

/** Selects every document that the server analyses. */
export function grammars(formats = FORMATS): Filter[] {
  const attaches = vscode.workspace.getConfiguration().get<boolean>(ATTACH_SETTING);
  const byName = formats.flatMap(({ extensions, language }) =>
    onDiskOrNew({ pattern: globOf(extensions), ...(attaches ? {} : { language }) }),
  );
  return [...inOwnLanguage(formats), ...byName];
}

export function isGrammar(document: vscode.TextDocument): boolean {
  return vscode.languages.match(grammars(), document) > 0;
}

/** As in the server, the file's name counts for more than its language. */
export function isWritable(document: vscode.TextDocument): boolean {
  const format = formatOf(document.uri.path);
  return format?.isWritable ?? WRITABLE.some(({ language }) => language === document.languageId);
}

/**
 * The client offers each of the server's features for every document. This takes back what a
 * format cannot do, and what would get in the way of the extension that owns the language.
 */
export function narrowFeatures(client: lsp.LanguageClient): lsp.StaticFeature {
  function narrow(
    feature: lsp.DynamicFeature<lsp.TextDocumentRegistrationOptions>,
    capability: object | boolean | undefined,
    documentSelector: Filter[],
  ): void {
    feature.clear();
    if (capability) {
      const options = capability === true ? {} : capability;
      feature.register({ id: "narrowed", registerOptions: { ...options, documentSelector } });
    }
  }
  return {
    initialize({ semanticTokensProvider, documentFormattingProvider, renameProvider }) {
      const colouring = client.getFeature(lsp.SemanticTokensRegistrationType.method);
      narrow(colouring, semanticTokensProvider, inOwnLanguage(FORMATS));
      const formatting = client.getFeature(lsp.DocumentFormattingRequest.method);
      narrow(formatting, documentFormattingProvider, inOwnLanguage(WRITABLE));
      narrow(client.getFeature(lsp.RenameRequest.method), renameProvider, grammars(WRITABLE));
    },
    fillClientCapabilities: () => undefined,
    getState: () => ({ kind: "static" }),
    clear: () => undefined,
  };
}

function inOwnLanguage(formats: Format[]): Filter[] {
  return formats
    .filter(({ language }) => language.startsWith("cfg-"))
    .flatMap(({ language }) => onDiskOrNew({ language }));
}

function onDiskOrNew(filter: { language: string } | { pattern: string }): Filter[] {
  return ["file", "untitled"].map((scheme) => ({ scheme, ...filter }));
}
