/** What the user is working on, as plain data: this is what is saved, shared and verified. */

import type { Request, SourceFile } from '../api/types';

export interface WorkspaceFile extends SourceFile {
  /** The SHA-256 of the file that was opened, until its text is edited. Decoding may have changed its bytes. */
  sha256?: string;
}

export interface Workspace {
  /** Never empty. Bytes stand for a file that the editor does not show: a binary or a very large one. */
  files: WorkspaceFile[];
  /** Empty to have it worked out, like `spec`. */
  top: string;
  spec: string;
  params: Record<string, string>;
  /** The step of the reduction that is on show, from 0. */
  step: number;
}

export function workspaceOf(files: WorkspaceFile[], rest: Partial<Workspace> = {}): Workspace {
  return { top: '', spec: '', params: {}, step: 0, ...rest, files };
}

export function requestOf({ files, top, spec, params }: Workspace): Request {
  return { files, top, spec, params };
}

/** About the number of bytes. */
export function sizeOf(files: SourceFile[]): number {
  return files.reduce((size, { content }) => size + content.length, 0);
}
