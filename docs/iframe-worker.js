// Search runs in a Worker, which browsers refuse to a page that is opened from a folder. There it gets a frame.

if (location.protocol === "file:") {
  window.Worker = class {
    constructor(address) {
      this.frame = document.createElement("iframe");
      this.frame.hidden = true;
      this.frame.srcdoc = `<script src="${address}"></script>`;
      this.sender = new Promise((resolve) => {
        this.frame.onload = () => {
          const inside = this.frame.contentWindow;
          resolve(inside.postMessage.bind(inside));
          inside.postMessage = (data) => this.onmessage?.({ data });
        };
      });
      document.body.append(this.frame);
    }

    postMessage(data) {
      this.sender.then((send) => send(data, "*"));
    }

    terminate() {
      this.frame.remove();
    }
  };
}
