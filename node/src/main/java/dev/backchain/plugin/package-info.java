/** What collectors, reference protocols and allocators share as plug-ins: a plan, how it is found, and how its errors are told. */
@NullMarked
package dev.backchain.plugin;

import org.jspecify.annotations.NullMarked;
