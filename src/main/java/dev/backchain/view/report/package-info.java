/**
 * Internal. Records a run and writes it out for people and programs: as one HTML file, as JSON Lines and as DOT. Start
 * at {@link dev.backchain.view.report.Recorder}. The page's own code is in this package's resources.
 */
@NullMarked
package dev.backchain.view.report;

import org.jspecify.annotations.NullMarked;
