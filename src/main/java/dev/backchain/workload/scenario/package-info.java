/** Internal. The scenario language: its statements, its parser and what plays them. */
@NullMarked
package dev.backchain.workload.scenario;

import org.jspecify.annotations.NullMarked;
