export { type FanOptions, fan } from './library/fan';
export { createReader, type ReaderOptions } from './library/reader';
export { type SelectOptions, selectLines } from './library/select-lines';
export type { InputSource } from './library/source';
export { createWriter, type Writer, type WriterOptions } from './library/writer';
export { type ErrorCode, ZjError } from './shared/base';
export type { ReportRecord } from './zfan/report';
