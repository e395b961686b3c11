// Turns JavaScript values into the words of a command line.
"use strict";

const { inspect } = require("node:util");

/**
 * @param {unknown} value
 * @returns {string}
 */
function word(value) {
  if (Array.isArray(value)) return value.map(word).join(",");
  if (["string", "number", "bigint"].includes(typeof value)) return String(value);
  throw new TypeError(`shardlab takes strings and numbers, not ${inspect(value)}`);
}

/**
 * @param {unknown} value
 * @returns {value is object}
 */
const isPlain = (value) => Object.prototype.toString.call(value) === "[object Object]";

/**
 * Gives the flags for some options. Those that are undefined or false are left out.
 * @param {object} options
 * @param {readonly string[]} repeated the options that give a flag for each of their values
 */
function flags(options, repeated) {
  return Object.entries(options).flatMap(([name, value]) => {
    const flag = "--" + name.replace(/[A-Z]/g, (capital) => "-" + capital.toLowerCase());
    if (value === undefined || value === false) return [];
    if (value === true) return [flag];
    return (repeated.includes(name) ? several(value) : [word(value)]).map((text) => `${flag}=${text}`);
  });
}

/** @param {unknown} value */
function several(value) {
  if (isPlain(value)) return Object.entries(value).map(([key, item]) => `${key}=${word(item)}`);
  return (Array.isArray(value) ? value : [value]).map(word);
}

/**
 * Gives the flags and words for a method's arguments, of which the last may be its options.
 * @param {unknown[]} args
 * @param {readonly string[]} repeated
 */
function split(args, repeated) {
  const last = args.at(-1);
  if (isPlain(last)) return { flags: flags(last, repeated), words: args.slice(0, -1).map(word) };
  return { flags: [], words: args.map(word) };
}

module.exports = { flags, split, word };
