export { fan } from './library/fan';
export type { FanOptions, ReaderOptions, RecordOptions, SelectOptions, WriterOptions } from './library/option-types';
export { createReader } from './library/reader';
export { selectLines, selectRecords } from './library/select';
export type { InputPath, InputSource } from './library/source';
export { createWriter, type Writer } from './library/writer';
export { type ErrorCode, ZjError } from './shared/base';
export type { ReportRecord } from './zfan/report';
