document.currentScript.pixels = {
reference: {width: 8, height: 8, channels: 4, data: "eNpjYGD4z0AV/B8N01uePAwAm4lPsQ=="},
actual: {width: 8, height: 8, channels: 3, data: "eNpjIAs0IAFaiBMPAA1HGAE="},
};
