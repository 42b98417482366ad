package dev.backchain.view.live;

import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;

/** Handles one connection, which carries one request. */
@SuppressWarnings("FutureReturnValueIgnored") // the connection is closed whether or not the write succeeds
final class RequestHandler extends SimpleChannelInboundHandler<FullHttpRequest> {
    private static final Reply MALFORMED = Reply.text(HttpResponseStatus.BAD_REQUEST, "the request is malformed");

    private final AccessCheck accessCheck;
    private final Routes routes;
    private final Executor workers;
    private boolean hasRequest;

    RequestHandler(AccessCheck accessCheck, Routes routes, Executor workers) {
        this.accessCheck = accessCheck;
        this.routes = routes;
        this.workers = workers;
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, FullHttpRequest request) {
        if (!hasRequest) {
            hasRequest = true;
            answer(request)
                    .exceptionally(cause -> Reply.text(HttpResponseStatus.INTERNAL_SERVER_ERROR, cause.toString()))
                    .thenAccept(
                            reply -> context.writeAndFlush(reply.toHttp()).addListener(ChannelFutureListener.CLOSE));
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        context.close();
    }

    private CompletableFuture<Reply> answer(FullHttpRequest request) {
        if (request.decoderResult().isFailure()) {
            return CompletableFuture.completedFuture(MALFORMED);
        }
        try {
            QueryStringDecoder uri = new QueryStringDecoder(request.uri());
            HttpMethod method = request.method();
            Optional<Reply> refusal = accessCheck.refusal(request.headers(), Routes.parameter(uri, "token"));
            return refusal.map(CompletableFuture::completedFuture)
                    .orElseGet(() -> CompletableFuture.supplyAsync(() -> routes.answer(method, uri), workers));
        } catch (IllegalArgumentException badEscape) {
            return CompletableFuture.completedFuture(MALFORMED);
        } catch (RejectedExecutionException e) {
            return CompletableFuture.completedFuture(
                    Reply.text(HttpResponseStatus.SERVICE_UNAVAILABLE, "too many requests are waiting"));
        }
    }
}
