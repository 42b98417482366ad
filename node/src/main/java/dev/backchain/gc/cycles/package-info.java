/** What the concurrent collectors across nodes share, but for backlink. Like them it uses the plug-in types alone. */
@NullMarked
package dev.backchain.gc.cycles;

import org.jspecify.annotations.NullMarked;
