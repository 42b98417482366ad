package dev.backchain.protocol;

/** The other side sent something that the protocol does not allow. It costs that connection, and nothing else. */
public final class ProtocolException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public ProtocolException(String cause) {
        super(cause);
    }

    /** Says which plug-in the malformed record was for. */
    public ProtocolException(String subject, ProtocolException cause) {
        super(subject + " has refused a record: " + cause.getMessage(), cause);
    }
}
