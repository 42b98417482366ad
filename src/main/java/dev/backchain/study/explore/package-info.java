/** Internal. Searches for bugs: seeded runs with random programs, schedules and faults, and shrinks what fails. */
@NullMarked
package dev.backchain.study.explore;

import org.jspecify.annotations.NullMarked;
