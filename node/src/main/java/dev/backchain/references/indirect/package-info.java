/** Piquer's indirect reference counting. It uses the plug-in types alone. */
@NullMarked
package dev.backchain.references.indirect;

import org.jspecify.annotations.NullMarked;
