package dev.backchain.runtime.socket;

import io.netty.resolver.AddressResolver;
import io.netty.resolver.AddressResolverGroup;
import io.netty.resolver.InetNameResolver;
import io.netty.util.NetUtil;
import io.netty.util.concurrent.EventExecutor;
import io.netty.util.concurrent.Promise;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Looks up each host name on a thread of its own, since a slow name server would stall every node of an event loop.
 * Netty's DNS client would not block either, but knows nothing of the system's other sources of names.
 */
final class Resolver extends AddressResolverGroup<InetSocketAddress> {
    /** May take as long as it likes. */
    interface Directory {
        InetAddress find(String host) throws UnknownHostException;
    }

    private final Directory directory;
    private final Map<String, CompletableFuture<InetAddress>> underWay = new ConcurrentHashMap<>();

    Resolver(Directory directory) {
        this.directory = directory;
    }

    @Override
    protected AddressResolver<InetSocketAddress> newResolver(EventExecutor loop) {
        return new InetNameResolver(loop) {
            @Override
            @SuppressWarnings("FutureReturnValueIgnored") // the callback deals with both outcomes
            protected void doResolve(String host, Promise<InetAddress> promise) throws UnknownHostException {
                if (NetUtil.isValidIpV4Address(host) || NetUtil.isValidIpV6Address(host)) {
                    promise.setSuccess(InetAddress.getByName(host));
                    return;
                }
                lookUp(host).whenComplete((address, failure) -> {
                    if (!loop.isShuttingDown()) {
                        loop.execute(() -> settle(promise, address, failure));
                    }
                });
            }

            @Override
            protected void doResolveAll(String host, Promise<List<InetAddress>> promise) {
                promise.setFailure(new UnsupportedOperationException("a connection needs one address"));
            }
        }.asAddressResolver();
    }

    private static void settle(Promise<InetAddress> promise, InetAddress address, @Nullable Throwable failure) {
        if (failure == null) {
            promise.setSuccess(address);
        } else {
            promise.setFailure(failure);
        }
    }

    private CompletableFuture<InetAddress> lookUp(String host) {
        CompletableFuture<InetAddress> address = new CompletableFuture<>();
        CompletableFuture<InetAddress> earlier = underWay.putIfAbsent(host, address);
        if (earlier != null) {
            return earlier;
        }
        Thread thread = new Thread(
                () -> {
                    try {
                        address.complete(directory.find(host));
                    } catch (UnknownHostException | RuntimeException e) {
                        address.completeExceptionally(e);
                    } finally {
                        underWay.remove(host);
                    }
                },
                "backchain-resolver");
        thread.setDaemon(true);
        thread.start();
        return address;
    }
}
