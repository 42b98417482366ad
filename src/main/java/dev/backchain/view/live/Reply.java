package dev.backchain.view.live;

import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import java.nio.charset.StandardCharsets;

/** An answer to one request, after which the connection ends. */
record Reply(HttpResponseStatus status, String type, String body, String allowed) {
    static Reply ok(String type, String body) {
        return new Reply(HttpResponseStatus.OK, type, body, "");
    }

    static Reply text(HttpResponseStatus status, String line) {
        return new Reply(status, "text/plain", line + "\n", "");
    }

    static Reply methodNotAllowed(HttpMethod allowed) {
        return new Reply(HttpResponseStatus.METHOD_NOT_ALLOWED, "text/plain", "use " + allowed + "\n", allowed.name());
    }

    FullHttpResponse toHttp() {
        byte[] bytes = body.getBytes(StandardCharsets.UTF_8);
        FullHttpResponse response =
                new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, status, Unpooled.wrappedBuffer(bytes));
        response.headers()
                .set("Content-Type", type + "; charset=utf-8")
                .setInt("Content-Length", bytes.length)
                .set("Connection", "close")
                .set("Cache-Control", "no-store")
                .set("Referrer-Policy", "same-origin")
                .set("X-Content-Type-Options", "nosniff")
                .set("Content-Security-Policy", "frame-ancestors 'none'");
        if (status.equals(HttpResponseStatus.UNAUTHORIZED)) {
            response.headers().set("WWW-Authenticate", "Bearer");
        }
        if (!allowed.isEmpty()) {
            response.headers().set("Allow", allowed);
        }
        return response;
    }
}
