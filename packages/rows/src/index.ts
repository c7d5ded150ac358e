// `export import` compiles to a plain property. `export … from` compiles to a getter, which slows each call from
// another package: together about 7% of a request.
import * as fieldFilters from './filtering/field-filters';
import * as filterRowsModule from './filtering/filter-rows';
import * as search from './filtering/search';
import * as getObjectOr404Module from './get-object-or-404';
import * as guards from './guards';
import * as listWarning from './list-warning';
import * as paginator from './paginator';
import * as parents from './parents';
import * as rowAccess from './row-access';
import * as settings from './settings';
import * as viewQueryset from './view-queryset';
import * as writeGuard from './write-guard';

export import describeFilters = fieldFilters.describeFilters;
export import filterParameters = fieldFilters.filterParameters;
export import pairsOf = fieldFilters.pairsOf;
export import filterRows = filterRowsModule.filterRows;
export import requestedOrdering = filterRowsModule.requestedOrdering;
export import checkSearchFields = search.checkSearchFields;
export import getObjectOr404 = getObjectOr404Module.getObjectOr404;
export import guardDispatch = guards.guardDispatch;
export import guardGetObject = guards.guardGetObject;
export import unscopedWarning = listWarning.unscopedWarning;
export import warnOfUnscoped = listWarning.warnOfUnscoped;
export import pageNumber = paginator.pageNumber;
export import Paginator = paginator.Paginator;
export import lostParameter = parents.lostParameter;
export import parentPath = parents.parentPath;
export import noPermissions = rowAccess.noPermissions;
export import RowAccess = rowAccess.RowAccess;
export import rowAccessOf = rowAccess.rowAccessOf;
export import rowHasChanged = rowAccess.rowHasChanged;
export import FilterSettings = settings.FilterSettings;
export import RowSettings = settings.RowSettings;
export import defaultQueryset = viewQueryset.defaultQueryset;
export import modelNameOf = viewQueryset.modelNameOf;
export import ordered = viewQueryset.ordered;
export import WriteRefused = writeGuard.WriteRefused;

export type { Filter, FilterChoices, FilterFields } from './filtering/field-filters';
export type { FilteredResult, ObjectResult, QuerysetResult } from './hook-results';
export type { Page, PaginatorOptions } from './paginator';
export type { RowSteps } from './row-access';
export type { Rows, RowView } from './settings';
export type { Transact } from './write-guard';
