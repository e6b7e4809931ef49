// Takes a JSON Schema and TOML files. Prints, for each file, what a validator finds wrong with it, or null.
import { readFileSync } from "node:fs";
import Ajv from "ajv";
import { parse } from "smol-toml";

const [schema, ...files] = process.argv.slice(2).map((path) => readFileSync(path, "utf8"));
const validate = new Ajv({ strictNumbers: false }).compile(JSON.parse(schema));
console.log(JSON.stringify(files.map((text) => (validate(parse(text)) ? null : JSON.stringify(validate.errors)))));
