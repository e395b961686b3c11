"use strict";

const { ShardlabError } = require("./error");
const { start } = require("./sandbox");

module.exports = { start, ShardlabError };
