/** Internal. Results for people and programs: pages, the live view, JSON and tables. */
@NullMarked
package dev.backchain.view;

import org.jspecify.annotations.NullMarked;
