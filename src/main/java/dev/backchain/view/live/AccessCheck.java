package dev.backchain.view.live;

import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Decides which requests are served. Listening only on loopback is not enough. Other users of the machine can connect,
 * and the token keeps them out. So can any web page in the user's browser, and the checks of the Host and Origin
 * headers keep those out.
 */
final class AccessCheck {
    /** Any port is accepted, because an SSH tunnel may use another one on the user's side. */
    private static final Pattern LOOPBACK = Pattern.compile("(?i)(127\\.0\\.0\\.1|localhost|\\[::1])(:\\d{1,5})?");

    private static final String BEARER = "Bearer ";
    private static final int TOKEN_BYTES = 16;

    private final String token;

    AccessCheck() {
        byte[] bytes = new byte[TOKEN_BYTES];
        new SecureRandom().nextBytes(bytes);
        token = HexFormat.of().formatHex(bytes);
    }

    String token() {
        return token;
    }

    /** The reply that refuses the request, or empty if it may be served. */
    Optional<Reply> refusal(HttpHeaders headers, String tokenInAddress) {
        List<String> hosts = headers.getAll("Host");
        if (hosts.size() != 1 || !LOOPBACK.matcher(hosts.get(0)).matches()) {
            return Optional.of(Reply.text(HttpResponseStatus.FORBIDDEN, "the Host must be 127.0.0.1 or localhost"));
        }
        if (!headers.getAll("Origin").stream().allMatch(("http://" + hosts.get(0))::equalsIgnoreCase)) {
            return Optional.of(Reply.text(HttpResponseStatus.FORBIDDEN, "requests from other origins are refused"));
        }
        String header = headers.get("Authorization", "");
        boolean inHeader = header.regionMatches(true, 0, BEARER, 0, BEARER.length());
        String given = inHeader ? header.substring(BEARER.length()) : tokenInAddress;
        if (!MessageDigest.isEqual(given.getBytes(StandardCharsets.UTF_8), token.getBytes(StandardCharsets.UTF_8))) {
            return Optional.of(Reply.text(
                    HttpResponseStatus.UNAUTHORIZED,
                    "the token is missing or wrong; use the address that 'backchain up --ui' printed"));
        }
        return Optional.empty();
    }
}
