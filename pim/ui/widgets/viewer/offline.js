import { mount } from "./viewer.js";

// The script of a downloaded replay, which holds all that the app would send.
mount({ parentElement: document, data: JSON.parse(document.querySelector("#data")?.textContent ?? ""), setTriggerValue() {} });
document.querySelector("[name=replay]")?.dispatchEvent(new Event("click"));
