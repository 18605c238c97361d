/** Announcements and petitions. */

import { list, strong } from "../shared/layout.js";

/** @import { Message } from "./types" */

/** The latest first. @template {Pick<Message, "text">} M @param {M[]} messages @param {(message: M) => string} heading */
export function messageList(messages, heading) {
  const lines = messages.map((each) => [strong(`${heading(each)}: `), each.text]);
  return list(lines.reverse(), "said");
}
