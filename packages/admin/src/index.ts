// The public names of `express-cbv/admin`.
export { adminSite, type AdminSite } from './admin-site';
export { ModelAdmin } from './model-admin';
export type {
  AdminAction,
  AdminChange,
  AdminColumn,
  AdminFilter,
  AdminSiteOptions,
  Fieldset,
  ModelAction,
} from './options';
