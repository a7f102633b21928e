export { CORE_SCHEMA, dump, loadAll, mergeTag, type YAMLException } from "npm:js-yaml@5.6.0";
