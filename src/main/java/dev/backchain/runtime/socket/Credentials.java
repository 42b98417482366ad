package dev.backchain.runtime.socket;

import dev.backchain.config.InputException;
import dev.backchain.config.Tls;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.CertificateExpiredException;
import java.security.cert.CertificateFactory;
import java.security.cert.CertificateNotYetValidException;
import java.security.cert.X509Certificate;
import java.security.interfaces.RSAKey;
import java.security.spec.MGF1ParameterSpec;
import java.security.spec.PSSParameterSpec;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLException;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;

/** One host's TLS files. A mistake that would fail every handshake throws an {@link InputException} at the start. */
final class Credentials {
    private static final int MAX_FILE_BYTES = 4 << 20;
    private static final Pattern CERTIFICATE = Pattern.compile("-----BEGIN [\\w ]*CERTIFICATE-----([^-]*)-----END");
    private static final String SERVER_AUTH = "1.3.6.1.5.5.7.3.1";
    private static final String CLIENT_AUTH = "1.3.6.1.5.5.7.3.2";
    private static final String ANY_USAGE = "2.5.29.37.0";

    final SslContext calling;
    final SslContext listening;

    private final Tls files;
    private final X509Certificate[] chain;
    private final TrustManagerFactory trust;

    /**
     * Host names are not compared. The cluster's own authority vouches for each member, and our own handshake then says
     * which node it is.
     */
    Credentials(Tls files, Optional<Path> passwordFile) {
        this.files = files;
        chain = certificates(files.certificate());
        checkDates();
        checkUsage(CLIENT_AUTH, "clientAuth");
        PrivateKey key = readKey(passwordFile);
        try {
            KeyStore authorities = KeyStore.getInstance(KeyStore.getDefaultType());
            authorities.load(null, null);
            for (X509Certificate authority : certificates(files.trusted())) {
                authorities.setCertificateEntry(Integer.toString(authorities.size()), authority);
            }
            trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            trust.init(authorities);
            calling = build(SslContextBuilder.forClient().keyManager(key, chain).endpointIdentificationAlgorithm(null));
            listening = build(SslContextBuilder.forServer(key, chain).clientAuth(ClientAuth.REQUIRE));
        } catch (GeneralSecurityException | IOException e) {
            throw unusable(files.certificate(), rootCause(e));
        }
    }

    /** The message of the innermost cause. The JDK wraps that in several exceptions that add nothing. */
    static String rootCause(Throwable failure) {
        Throwable cause = failure;
        while (cause.getCause() != null) {
            cause = cause.getCause();
        }
        String kind = cause instanceof CertificateExpiredException
                ? "a certificate has expired: "
                : cause instanceof CertificateNotYetValidException ? "a certificate is not yet valid: " : "";
        return kind + cause.getMessage();
    }

    /** A node accepts connections, so its certificate must allow that. A client's need not. */
    void checkServes() {
        checkUsage(SERVER_AUTH, "serverAuth");
    }

    /** For nodes that all use these same files: each must trust the certificate that the others show. */
    void checkTrustsItself() {
        checkServes();
        X509TrustManager trustManager = (X509TrustManager) trust.getTrustManagers()[0];
        try {
            trustManager.checkClientTrusted(chain, "UNKNOWN");
            trustManager.checkServerTrusted(chain, "UNKNOWN");
        } catch (CertificateException e) {
            throw unusable(
                    files.certificate(),
                    "the certificate, issued by " + chain[chain.length - 1].getIssuerX500Principal()
                            + ", is not trusted under " + files.trusted() + ": " + rootCause(e));
        }
    }

    /** Left to itself, Netty would take OpenSSL wherever the class path has it, and that lacks some kinds of key. */
    private SslContext build(SslContextBuilder builder) throws SSLException {
        return builder.sslProvider(SslProvider.JDK)
                .trustManager(trust)
                .protocols("TLSv1.3")
                .build();
    }

    private void checkDates() {
        Instant from = chain[0].getNotBefore().toInstant();
        Instant until = chain[0].getNotAfter().toInstant();
        if (Instant.now().isAfter(until)) {
            throw unusable(files.certificate(), "the certificate expired at " + until);
        }
        if (Instant.now().isBefore(from)) {
            throw unusable(files.certificate(), "the certificate is not valid before " + from);
        }
    }

    private void checkUsage(String usage, String name) {
        try {
            List<String> usages = chain[0].getExtendedKeyUsage();
            if (usages != null && !usages.contains(usage) && !usages.contains(ANY_USAGE)) {
                throw unusable(
                        files.certificate(),
                        "the certificate's extended key usage lacks " + name + "; a node is both client and server");
            }
        } catch (CertificateException e) {
            throw unusable(files.certificate(), rootCause(e));
        }
    }

    /** Signs something with the key, to prove that it belongs to the certificate. */
    private PrivateKey readKey(Optional<Path> passwordFile) {
        byte[] password = passwordFile.map(Credentials::readBytes).orElse(null);
        String pem = read(files.key());
        PrivateKey key;
        try {
            key = KeyFile.read(pem, password, chain[0].getPublicKey());
        } catch (InputException e) {
            throw unusable(files.key(), String.valueOf(e.getMessage()));
        }
        try {
            Signature signature = signature(key);
            signature.initSign(key);
            signature.update(chain[0].getEncoded());
            byte[] signed = signature.sign();
            signature.initVerify(chain[0].getPublicKey());
            signature.update(chain[0].getEncoded());
            if (signature.verify(signed)) {
                return key;
            }
            throw unusable(files.key(), "the key does not match the certificate " + files.certificate());
        } catch (GeneralSecurityException e) {
            throw unusable(
                    files.key(),
                    "the key cannot sign for the certificate " + files.certificate() + ": " + rootCause(e));
        }
    }

    private static Signature signature(PrivateKey key) throws GeneralSecurityException {
        Signature signature = Signature.getInstance(
                switch (key.getAlgorithm()) {
                    case "RSA" -> "SHA256withRSA";
                    case "EC" -> "SHA256withECDSA";
                    default -> key.getAlgorithm();
                });
        if (key instanceof RSAKey rsa && key.getAlgorithm().equals("RSASSA-PSS")) {
            signature.setParameter(Objects.requireNonNullElse(
                    rsa.getParams(), new PSSParameterSpec("SHA-256", "MGF1", MGF1ParameterSpec.SHA256, 32, 1)));
        }
        return signature;
    }

    private static X509Certificate[] certificates(Path file) {
        List<X509Certificate> found = new ArrayList<>();
        try {
            for (Matcher block = CERTIFICATE.matcher(read(file)); block.find(); ) {
                InputStream encoded =
                        new ByteArrayInputStream(Base64.getMimeDecoder().decode(block.group(1)));
                found.add((X509Certificate)
                        CertificateFactory.getInstance("X.509").generateCertificate(encoded));
            }
        } catch (CertificateException | IllegalArgumentException e) {
            throw unusable(
                    file,
                    rootCause(e).contains("ECParameters")
                            ? "its curve is not named; make the key with -pkeyopt ec_param_enc:named_curve"
                            : "a certificate is damaged: " + rootCause(e));
        }
        if (found.isEmpty()) {
            throw unusable(file, "it holds no certificate in PEM");
        }
        return found.toArray(X509Certificate[]::new);
    }

    private static String read(Path file) {
        return new String(readBytes(file), StandardCharsets.UTF_8);
    }

    private static byte[] readBytes(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(MAX_FILE_BYTES + 1);
            if (bytes.length > MAX_FILE_BYTES) {
                throw unusable(file, "it is longer than the limit of " + MAX_FILE_BYTES + " bytes");
            }
            return bytes;
        } catch (IOException e) {
            throw new InputException("cannot set up TLS: " + file + " is missing or cannot be read");
        }
    }

    private static InputException unusable(Path file, String cause) {
        return new InputException("cannot set up TLS: " + file + ": " + cause);
    }
}
