package dev.backchain.dsm.session;

/** What has become of an operation whose turn it was. */
enum Admission {
    STARTED,
    /** Nothing has been done. It stays at the head of its client's queue. */
    WAIT,
    /** It has been answered with a failure. */
    REFUSED
}
