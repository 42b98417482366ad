/** Internal. Serves a running cluster's live view and its metrics over HTTP, on loopback and behind a token. */
@NullMarked
package dev.backchain.view.live;

import org.jspecify.annotations.NullMarked;
