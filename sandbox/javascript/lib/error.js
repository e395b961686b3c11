"use strict";

/** @import * as api from "../types" */

/** @implements {api.ShardlabError} */
class ShardlabError extends Error {
  name = "ShardlabError";

  /**
   * @param {string} message
   * @param {{ status?: number, output?: string[], cause?: unknown }} [details]
   */
  constructor(message, { status, output = [], ...cause } = {}) {
    super(message, cause);
    this.status = status;
    this.output = output;
  }
}

module.exports = { ShardlabError };
