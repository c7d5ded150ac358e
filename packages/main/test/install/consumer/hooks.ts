// Compiled with `declaration`, which fails unless each type that is inferred here has an exported name.
import { ArchiveIndexView, Count, FormView, increment, ListView, type ValidationError } from 'express-cbv';
import { Serializer } from 'express-cbv/rest';
import { CSVFormat, ImportView, type FileRow } from 'express-cbv/tabular';

export class Archive extends ArchiveIndexView<object> {
  override getDatedItems() {
    return super.getDatedItems();
  }
}

export class List extends ListView<object> {
  override setup() {
    return super.setup();
  }
  override getContextData() {
    const context = super.getContextData();
    return { ...context, links: context.pageObj?.links, user: this.user, notices: this.messages };
  }
}

export class Contact extends FormView<object> {
  override getFormClass() {
    return super.getFormClass();
  }
}

export class Plain extends Serializer<object> {
  override getFields() {
    return super.getFields();
  }
  override toRepresentation(row: object) {
    return super.toRepresentation(row);
  }
}

export class Import extends ImportView<object> {
  howToRead() {
    return this.readingOptions;
  }
  cellsOf(row: FileRow) {
    return row.cells;
  }
}

export class Commas extends CSVFormat {
  override write(...table: Parameters<CSVFormat['write']>) {
    return super.write(...table);
  }
}

export const expressions = [Count('id'), increment()];
export const errorsOf = (error: ValidationError) => [error.errors, error.errors.title];
