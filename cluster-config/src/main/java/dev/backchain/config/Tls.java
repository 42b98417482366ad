package dev.backchain.config;

import java.nio.file.Path;

/**
 * The PEM files that secure connections between hosts. The paths are made absolute.
 *
 * @param certificate this host's certificate chain
 * @param key its private key, in PKCS #8, PKCS #1 or SEC 1; for an encrypted one, see {@link ClusterConfig#withKeyPasswordFile}
 * @param trusted the certificates of the authorities whose signature admits a peer
 */
public record Tls(Path certificate, Path key, Path trusted) {
    public Tls {
        certificate = certificate.toAbsolutePath();
        key = key.toAbsolutePath();
        trusted = trusted.toAbsolutePath();
    }
}
