// How the process lives and dies.
#pragma once

// Call first, before any thread exists. A signal that ends it and running out of memory
// then remove temporary files on the way out, and a closed pipe or a size limit is an ordinary
// write error.
void process_prepare(void);
