/** The entry point of index.html and sumcarry.html. */

import './gate';
import '../page/main';
