/** What trial deletion, timestamps and the central service share. Like them it uses the plug-in types alone. */
@NullMarked
package dev.backchain.gc.cycles;

import org.jspecify.annotations.NullMarked;
