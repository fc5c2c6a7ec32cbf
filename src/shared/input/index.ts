// Turns operands into inputs, and inputs into sources: globs, folders, files, pipes, URLs and the commands of --pre.
// Main types: Input, which is plain data; FoundFile; Folder.
// Invariant: an operand gives inputs or a failure, and is never dropped in silence.
export { descriptorSource } from './descriptor';
export { expandBraces } from './find/braces';
export { type Choice, choiceOf, type Rule } from './find/choice';
export { isCompressedFile, looksLikeDataFile } from './find/compressed';
export { Folder, type FolderEntry, listFolder } from './find/folder';
export { expandGlob, isGlob } from './find/glob';
export { PLATFORM, type Platform, UNIX, WINDOWS } from './find/platform';
export { exists, type FileStats, plainStats, realPath, stat, statOf, statOfDescriptor } from './find/stats';
export { walk } from './find/walk';
export type { HttpSettings } from './http/link';
export { type FoundFile, type Input, inputOf, lookUp, nameOf, openSource, peekInto, STDIN } from './input';
export { expandOperands } from './operands';
export { Recording } from './recording';
export { ShellCommand } from './shell-command';
export { streamSource } from './stream';
export { askServers, foundUrl, isUrl } from './url';
export { readWhole } from './whole-file';
