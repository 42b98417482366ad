package dev.backchain.gc.central;

import dev.backchain.gc.MessageKind;
import java.util.List;

/** The records of this collector, each with its words. */
enum CentralKind implements MessageKind {
    /** Id, how many holders, the holders, then ids. */
    PATHS("No root of mine reaches @. These nodes hold it, and this is where it leads."),
    /** The place of a PATHS record in the last report, and how many from there on. */
    UNCHANGED("This part is as in my last report."),
    /** Report. */
    REPORTED("That is my whole report."),
    /** Report. */
    TAKEN("Your report has replaced your last one."),
    /** No words. */
    WITHDRAWN("I report to another node now."),
    /** Round, report. */
    CONFIRM("Some of your report looks dead. What has been used since?"),
    /** Id, report. */
    USED("The program has used @ since my report."),
    /** Round, 1 unless the report has been withdrawn. */
    CONFIRMED("The rest of my report still holds."),
    /** Id. */
    DEAD("No root on any node reaches @.");

    static final List<CentralKind> ALL = List.of(values());

    private final String saying;

    CentralKind(String saying) {
        this.saying = saying;
    }

    @Override
    public String saying() {
        return saying;
    }
}
