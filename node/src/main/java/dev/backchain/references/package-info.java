/** How a reference protocol plugs in. The packages below have those that come with Backchain. */
@NullMarked
package dev.backchain.references;

import org.jspecify.annotations.NullMarked;
