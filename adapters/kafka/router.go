package kafka

import (
	"context"
	"errors"
	"log/slog"

	"github.com/ThreeDotsLabs/watermill"
	"github.com/ThreeDotsLabs/watermill/message"
	"github.com/ThreeDotsLabs/watermill/message/router/middleware"
)

// runHandlers runs handlers until ctx ends. A handler's error or panic makes its message come again.
func runHandlers(ctx context.Context, log *slog.Logger, addHandlers func(*message.Router)) error {
	quiet := map[slog.Level]slog.Level{slog.LevelInfo: slog.LevelDebug, slog.LevelDebug: watermill.LevelTrace}
	router, err := message.NewRouter(message.RouterConfig{}, watermill.NewSlogLoggerWithLevelMapping(log, quiet))
	if err != nil {
		return err
	}
	router.AddMiddleware(middleware.Recoverer)
	addHandlers(router)
	// Ending the router through its context would make it log an error.
	defer context.AfterFunc(ctx, func() {
		<-router.Running()
		_ = router.Close() // It only reports a handler that is slow to end.
	})()
	if err := router.Run(context.WithoutCancel(ctx)); err != nil || ctx.Err() != nil {
		return err
	}
	return errors.New("the Kafka subscriptions ended unexpectedly")
}
