// The public names of `express-cbv/tabular`.
import './built-in-views';

export type { ColumnOptions, Columns } from './columns';
export { ExportView } from './export/export-view';
export { Format, type Table, type TableColumn, type TableRecord } from './formats/format';
export { CSVFormat, TSVFormat } from './formats/delimited';
export { HTMLFormat, XMLFormat } from './formats/markup';
export { JSONFormat, JSONLinesFormat, YAMLFormat } from './formats/structured';
export { XLSXFormat } from './formats/xlsx';
export { ImportView } from './import/import-view';
export type { ImportChange, ImportProblem, ImportReport } from './import/report';
export type { ImportRow } from './import/row-reader';
export type { Cell } from './reading/cell';
export type { FileRow, ImportFile } from './reading/file';
export type { ReadingOptions } from './reading/options';
