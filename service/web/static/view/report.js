// The report's entry point: draws the data that the file carries.
import { byId } from "../common/dom.js";
import { showView } from "./view.js";

showView(JSON.parse(byId("view").textContent));
