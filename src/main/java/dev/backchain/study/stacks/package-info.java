/** Internal. Many stacks in one array, and the policies that share it out. */
@NullMarked
package dev.backchain.study.stacks;

import org.jspecify.annotations.NullMarked;
