/**
 * Internal. The distributed shared memory. Its five jobs are the packages below, each of which uses only those after it:
 * {@code session}, {@code moves}, {@code names}, {@code access} and {@code references}. This package has what all of them share.
 */
@NullMarked
package dev.backchain.dsm;

import org.jspecify.annotations.NullMarked;
