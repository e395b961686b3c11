"use strict";

// shardlab-pack adds actions.js.
const { repeatedAtStart } = require("./actions");
const { ShardlabError } = require("./error");
const { launch } = require("./process");
const { Sandbox } = require("./sandbox");
const { flags } = require("./words");

/** @type {typeof import("../types").start} */
const start = async (options = {}) => new Sandbox(await launch(flags(options, repeatedAtStart)));

module.exports = { start, ShardlabError };
