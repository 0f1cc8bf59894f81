// All the tests share one server and one browser.

import "./editor";
import "./running";
import "./debugging";
import "./keeping";
import "./access";
import "./language";
