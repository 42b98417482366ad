/** The collector of Brandt, Krishnan, Busch and Sharma, which is named after its strong, weak, phantom and recovery counts. */
@NullMarked
package dev.backchain.gc.swpr;

import org.jspecify.annotations.NullMarked;
