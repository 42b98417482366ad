/** Internal. Reads text in the encodings and spellings that people use, and words the errors. */
@NullMarked
package dev.backchain.text;

import org.jspecify.annotations.NullMarked;
