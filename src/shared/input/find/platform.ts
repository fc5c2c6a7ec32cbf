// How the system treats paths. Code takes this as data, so that the rules of Windows can be tested anywhere.

export interface Platform {
  /** Globs match a name in any case. */
  ignoresCase: boolean;
  /** The shell expands globs before a program sees them. */
  expandsGlobs: boolean;
  /** Matches a character that a file's name cannot hold. */
  notInName: RegExp;
  /** The codes with which a rename fails while another program has the file open. */
  inUseCodes: string[];
}

export const UNIX: Platform = { ignoresCase: false, expandsGlobs: true, notInName: /[/\0]/, inUseCodes: [] };

export const WINDOWS: Platform = {
  ignoresCase: true,
  expandsGlobs: false,
  notInName: /[/\0\\:*?"<>|]/,
  inUseCodes: ['EPERM', 'EACCES', 'EBUSY'],
};

export const PLATFORM = process.platform === 'win32' ? WINDOWS : UNIX;
